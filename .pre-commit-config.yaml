# The hooks use the clone's own environment, so they are the very checks that `.ci/run` makes.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, mypy and import-linter
        entry: python3 packaging/bootstrap.py lint
        language: system
        files: (\.py|pyproject\.toml)$
        pass_filenames: false
      - id: test
        name: tests
        entry: python3 packaging/bootstrap.py test
        language: system
        stages: [pre-push]
        always_run: true
        pass_filenames: false
