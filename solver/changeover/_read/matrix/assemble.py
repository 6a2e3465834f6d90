# FORWARD
from changeover._read.assemble import build as build
