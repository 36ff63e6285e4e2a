"""The time loop: step control, the mass ledger, recording, and stop requests."""
