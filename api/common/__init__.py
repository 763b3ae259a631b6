"""What the routes and the middleware build on."""
