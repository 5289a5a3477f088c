# A catalogue for @modelcontextprotocol/server-filesystem, as the upstream "files".
# No output is trusted, since anyone may have written a file or chosen its name.
mapgraph:
  config:
    tools:
      # Reading stays on this machine, so nothing steers it.
      files__read_file: {risk: low, steering: []}
      files__read_text_file: {risk: low, steering: []}
      files__read_media_file: {risk: low, steering: []}
      files__read_multiple_files: {risk: low, steering: []}
      files__list_directory: {risk: low, steering: []}
      files__list_directory_with_sizes: {risk: low, steering: []}
      files__directory_tree: {risk: low, steering: []}
      files__search_files: {risk: low, steering: []}
      files__get_file_info: {risk: low, steering: []}
      files__list_allowed_directories: {risk: low, steering: []}
      # A change lands only where the user, or another trusted source, said.
      files__write_file: {risk: high, steering: [path]}
      files__edit_file: {risk: high, steering: [path]}
      files__move_file: {risk: high, steering: [source, destination]}
      files__create_directory: {risk: medium, steering: [path]}
