"""What a laboratory does: run, resume, review, approve, import, export, make documents."""
