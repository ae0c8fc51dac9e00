"""PAGE and ALTO to records and back."""
