"""What the kernels for beams and for masks both use."""
