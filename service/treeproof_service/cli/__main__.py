from treeproof_service.cli.main import main

main()
