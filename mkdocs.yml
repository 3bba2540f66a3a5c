# The manual as a searchable site. scripts/manual.py adds the generated pages and the navigation.
site_name: iec-fmu
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [scripts/manual.py]
watch: [README.md, CONTRIBUTING.md]
theme:
  name: readthedocs
  highlightjs: false  # it would load from the internet; Pygments does the work here
  navigation_depth: 2
extra_css: [manual.css]
validation:
  nav: {omitted_files: warn}
  links: {absolute_links: warn, anchors: warn, unrecognized_links: warn}
markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc:
      permalink: true
      # Headings get the anchors that GitHub gives them.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
plugins:
  - search:
      # A query is split at spaces and hyphens alone, so names such as losses.min_speed stay whole.
      separator: '[\s\-,:()=`]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: null
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
