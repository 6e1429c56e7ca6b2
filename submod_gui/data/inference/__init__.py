"""What each column is for, judged from its heading and a sample of its cells."""
