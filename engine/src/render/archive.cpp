#include "render/archive.h"

#include <algorithm>

#include "hadal/error.h"
#include "orbit/reference.h"
#include "orbit/track.h"

namespace hadal {
namespace {

void require_left(std::size_t size, std::span<const std::byte> unread) {
  if (size > unread.size()) throw Error(Error::Kind::environment, "a saved reference is cut short");
}

void keep_orbit(Archive& archive, Orbit& orbit) {
  archive.keep_list(orbit.waypoints, Waypoint({}, 0));
  archive.keep(orbit.length, orbit.end, orbit.center, orbit.center_remainder, orbit.on_real_axis,
               orbit.runaway);
}

}  // namespace

void Archive::keep_bytes(std::span<std::byte> bytes) {
  if (!is_reading_) return append(bytes);
  require_left(bytes.size(), unread_);
  std::copy_n(unread_.begin(), bytes.size(), bytes.begin());
  unread_ = unread_.subspan(bytes.size());
}

std::size_t Archive::keep_size(std::size_t size) {
  keep(size);
  if (is_reading_) require_left(size, unread_);
  return size;
}

void Archive::keep(Orbits& orbits) {
  bool has_lead_in = orbits.lead_in.has_value();
  keep(has_lead_in, orbits.start);
  keep_orbit(*this, orbits.critical);
  if (has_lead_in) keep_orbit(*this, is_reading_ ? orbits.lead_in.emplace() : *orbits.lead_in);
}

void Archive::keep(Tracks& tracks) {
  for (StepShape* shape : {&tracks.shape, &tracks.follower_shape}) {
    keep(shape->folds, shape->numerator_terms, shape->terms);
    keep_list(shape->numerator);
    keep_list(shape->denominator);
  }
  keep_list(tracks.follower_terms);
  keep(tracks.degree, tracks.scale, tracks.runaway, tracks.start, tracks.critical_point, tracks.first);
  keep_list(tracks.plain_terms);
  tracks.tracks.resize(keep_size(tracks.tracks.size()));
  for (Track& track : tracks.tracks) {
    keep(track.end, track.ends_with_whole_step);
    keep_list(track.points);
    keep_list(track.terms);
  }
}

}  // namespace hadal
