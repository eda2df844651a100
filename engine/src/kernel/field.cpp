#include "kernel/field.h"

#include <limits>

namespace hadal {

void Field::reset(std::size_t size, const Channels& channels) {
  smooth.assign(size, std::numeric_limits<double>::infinity());
  distance_re.assign(channels.distance ? size : 0, 0);
  distance_im.assign(channels.distance ? size : 0, 0);
  count.assign(channels.ending ? size : 0, 0);
  angle.assign(channels.ending ? size : 0, 0);
  trap.assign(channels.trap ? size : 0, 0);
  interior.assign(channels.interior != Channels::Interior::none ? size : 0, 0);
  undecided = 0;
}

}  // namespace hadal
