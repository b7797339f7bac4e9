"""Reading and writing the files of users: designs, measurements and results."""
