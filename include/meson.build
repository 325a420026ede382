install_headers(
  'shadowmatch/assignment.h',
  'shadowmatch/cluster.h',
  'shadowmatch/core.h',
  'shadowmatch/device.h',
  'shadowmatch/edgefile.h',
  'shadowmatch/matcher.h',
  'shadowmatch/options.h',
  'shadowmatch/output.h',
  'shadowmatch/points.h',
  'shadowmatch/rules.h',
  'shadowmatch/shadowmatch.h',
  'shadowmatch/source.h',
  subdir: 'shadowmatch')
