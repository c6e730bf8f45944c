from pansops.cli import main

main()
