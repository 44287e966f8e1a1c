- id: targetlens
  name: targetlens
  description: Check Ant, NAnt and MSBuild files without running them.
  entry: targetlens check --force-exclude
  language: python
  files: '(?i)(\.(xml|ant|build|nant|include|msbuild|props|targets|projitems|pubxml|sln[xf]?)|\.\w*proj)$'
  # One process loads each project, and each SDK file, only once.
  require_serial: true
