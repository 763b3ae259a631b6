"""What every input model is built from, and how a refusal is worded."""
