from groundbeam.cli import main

raise SystemExit(main())
