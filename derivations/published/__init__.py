"""What each paper prints, as claims to hold against the derivations."""
