from treeproof_service.cli.start import main

main()
