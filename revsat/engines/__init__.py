"""The methods that find test sets and lower bounds, and the portfolio that runs them."""
