from groundbeam.workflow.cli import main

raise SystemExit(main())
