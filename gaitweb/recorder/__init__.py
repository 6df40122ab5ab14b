"""Recording a walk in a phone's browser, through a link that can do nothing else."""
