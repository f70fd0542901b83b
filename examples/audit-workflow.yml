# For a treebank's repository, as .github/workflows/audit.yml.
name: Audit

on: pull_request

permissions:
  contents: read

jobs:
  audit:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install treeproof
        env:
          # A variable of the repository: the git URL of treeproof, with @ and a tag or a commit.
          SOURCE: ${{ vars.TREEPROOF_SOURCE }}
        run: pip install "treeproof[ud] @ git+$SOURCE"
      - name: Audit the edited sentences
        # The checkout is the pull request merged into its base, so HEAD^1 is the base as it is now.
        run: >-
          treeproof audit . --changed-since HEAD^1 --format github --columns all
          --rules ud --lang en --strict --jobs 3
