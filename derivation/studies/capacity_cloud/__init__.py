"""From capacity curves to fragility and vulnerability, as ESRM20 was derived."""
