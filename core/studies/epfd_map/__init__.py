"""The epfd study repeated over many victim sites."""
