"""For trials of one animal each: does it beat chance, and does it learn?"""
