"""From a formula to source code: stabilise, lower, print, render. Internal."""
