version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    # Imports run one way:
    #
    #   cmd → web → policy → store → resolver
    #          ↓
    #        views → static
    #
    # In lax mode the longer of an allowed and a denied prefix decides.
    depguard:
      rules:
        resolver:
          list-mode: lax
          files: ["${config-path}/resolver/**"]
          allow: [github.com/waymark/waymark/resolver]
          deny:
            - { pkg: github.com/waymark/waymark, desc: the engine is a library that stands alone }
            - { pkg: github.com/gorilla, desc: sessions belong to web }
        store:
          list-mode: lax
          files: ["${config-path}/store/**"]
          allow:
            - github.com/waymark/waymark/resolver
            - github.com/waymark/waymark/store
          deny:
            - { pkg: github.com/waymark/waymark, desc: store builds on resolver alone }
            - { pkg: net/http, desc: HTTP belongs to web }
        policy:
          list-mode: lax
          files: ["${config-path}/policy/**"]
          allow:
            - github.com/waymark/waymark/policy
            - github.com/waymark/waymark/resolver
            - github.com/waymark/waymark/store
          deny:
            - { pkg: github.com/waymark/waymark, desc: policy builds on store and resolver alone }
            - { pkg: github.com/a-h/templ, desc: HTML belongs to views }
        views:
          list-mode: lax
          files: ["${config-path}/views/**"]
          allow:
            - github.com/waymark/waymark/resolver
            - github.com/waymark/waymark/static
            - github.com/waymark/waymark/views
          deny:
            - { pkg: github.com/waymark/waymark, desc: views are given their data by web }
        static:
          list-mode: lax
          files: ["${config-path}/static/**"]
          allow: [github.com/waymark/waymark/static]
          deny:
            - { pkg: github.com/waymark/waymark, desc: static holds files and nothing else }
        web:
          list-mode: lax
          files: ["${config-path}/web/**"]
          deny:
            - { pkg: github.com/waymark/waymark/cmd, desc: nothing imports a command }
        bbolt:
          list-mode: lax
          files: ["$all", "!${config-path}/store/**"]
          deny:
            - { pkg: go.etcd.io/bbolt, desc: only store opens the database }
        casbin:
          list-mode: lax
          files: ["$all", "!${config-path}/policy/**"]
          deny:
            - { pkg: github.com/casbin, desc: only policy decides who may do what }
  exclusions:
    generated: strict
    presets: [std-error-handling]
    paths: ['_templ\.go$']

formatters:
  enable: [gofmt]
  exclusions:
    paths: ['_templ\.go$']

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

run:
  allow-parallel-runners: true
