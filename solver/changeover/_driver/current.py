# FORWARD
from changeover._driver.known import compared, saving
from changeover._driver.known import todays_order as costed

__all__ = ["compared", "costed", "saving"]
