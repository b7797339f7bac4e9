from rfamp.cli import main

main()
