"""Set-up, the example lab and the checks. Run through the npm scripts."""
