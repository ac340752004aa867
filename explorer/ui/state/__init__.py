"""What is selected and asked, which all panels show."""
