"""SeisDesk: a workstation for land and ocean-bottom seismic deployments."""
