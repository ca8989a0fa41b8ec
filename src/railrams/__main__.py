from railrams.cli.app import main

main()
