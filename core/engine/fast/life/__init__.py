"""The kernels that find passes through chosen parts of the victim's sky, anywhere in the life."""
