from service.cli.start import main

main()
