from mqbap.cli import main

main()
