"""Integer programs: written in PuLP, solved by HiGHS."""
