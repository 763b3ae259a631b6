"""Kind `mask_epfd`: the downlink calculation of S.1503 for a given mask, at a given earth station."""
