from weldfe.cli.app import main

main()
