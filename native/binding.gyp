{
  'target_defaults': {
    'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
    'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_ADDON_API_DISABLE_DEPRECATED'],
    'cflags': ['-Wall', '-Wextra', '-fvisibility=hidden'],
    'cflags!': ['-fno-exceptions'],
    'cflags_cc!': ['-fno-exceptions'],
    'ldflags': ['-s'],
  },
  # Two modules, so that a command that only talks to the kernel does not load the ciphers.
  'targets': [
    {'target_name': 'system', 'sources': ['<!@(find system -name "*.cc")']},
    {'target_name': 'ciphers', 'sources': ['<!@(find ciphers -name "*.cc")']},
  ],
}
