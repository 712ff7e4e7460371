"""What a dispatcher does, with no Qt in it: the window and the commands both call these."""
