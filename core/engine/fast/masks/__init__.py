"""The fast method at work on pfd masks: gathering one from simulated beams, and running S.1503 on one."""
