"""Mixed-integer programs, solved by HiGHS."""
