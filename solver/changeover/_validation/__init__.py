"""The means to validate the method: its tables, its paper, rival models and plans from outside."""
