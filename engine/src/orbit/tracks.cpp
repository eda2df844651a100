#include "orbit/tracks.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include "formula/critical_points.h"
#include "hadal/error.h"
#include "orbit/expansion.h"

namespace hadal {
namespace {

/// Sets the scale and the runaway radius from the map's terms at this c.
void measure(Tracks& result, double escape_radius) {
  const StepShape& shape = result.shape;
  const auto size = [&](std::size_t i) { return magnitude(result.plain_terms[i]); };
  const auto top = static_cast<std::size_t>(shape.numerator.front() - 1);
  const auto bottom = static_cast<std::size_t>(shape.denominator.empty() ? 0 : shape.denominator.front() - 1);
  const WideReal lead = shape.denominator.empty() ? WideReal(1) : size(shape.numerator_terms + bottom);
  if (size(top).mantissa() == 0 || lead.mantissa() == 0) {
    throw Error(Error::Kind::bad_input,
                "the formula's highest power of z vanishes at this c; move the center or c a little");
  }
  const double log_scale = log2(lead / size(top)) / (result.degree - 1);
  // Past twice the root bounds the leading terms rule.
  double log_radius = log_scale;
  for (std::size_t k = 0; k < top; ++k)
    log_radius = std::max(log_radius, log2(size(k) / size(top)) / static_cast<double>(top - k));
  for (std::size_t k = 0; k < bottom; ++k) {
    log_radius =
        std::max(log_radius, log2(size(shape.numerator_terms + k) / lead) / static_cast<double>(bottom - k));
  }
  result.scale = std::exp2(std::clamp(log_scale, -300.0, 300.0));
  result.runaway = std::min(escape_radius, std::exp2(log_radius + 3));
}

/// Notices when an orbit has settled into an attracting cycle, at the cycle's point nearest a critical one.
class SettlingWatch {
 public:
  bool has_settled(const TrackPoint& point, const WideMatrix& last_step, std::uint64_t index) {
    since_anchor_ = last_step * since_anchor_;
    const WideReal gap = magnitude(point.gap);
    if (point.nearest == anchor_.nearest && since_anchor_.norm() < WideReal(0.5) &&
        magnitude(point.gap - anchor_.gap) < gap.times_pow2(-44)) {
      return true;
    }
    if (std::has_single_bit(index) || gap < WideReal(0.999) * magnitude(anchor_.gap)) {
      anchor_ = point;
      since_anchor_ = WideMatrix::of(WideComplex(1));
    }
    return false;
  }

 private:
  TrackPoint anchor_;
  WideMatrix since_anchor_;
};

class Tracer {
 public:
  Tracer(const OrbitRequest& request, const Tracks& result, Expansion& expansion,
         const CriticalPoints& critical)
      : request_(request),
        result_(result),
        expansion_(expansion),
        critical_(critical),
        points_left_(request.max_bytes / bytes_per_point(result.shape)),
        z_(request.bits),
        gap_(request.bits) {}

  /// `pixel` is how far apart neighboring pixels start, and `seed` how far at least after one step.
  Track trace(const BigComplex& start, WideMatrix pixel, const WideReal& seed) {
    const WideMatrix dc = WideMatrix::diagonal(request_.spacing, request_.spacing);
    Track track;
    SettlingWatch settling;
    z_.set(start);
    track.points.push_back(describe());
    std::optional<Orbit::End> end;
    while (!end) {
      const std::uint64_t index = track.length();
      if (index % (1 + request_.report_interval() / result_.shape.terms / result_.shape.terms) == 0)
        request_.on_progress(static_cast<double>(index) / static_cast<double>(request_.limit));
      const bool finite = expansion_.move_to(z_, track.points.back());
      const bool escapes = !finite || magnitude(expansion_.value().wide()).narrow() > result_.runaway;
      track.ends_with_whole_step = escapes && !result_.shape.denominator.empty();
      expansion_.append_terms(track.ends_with_whole_step, track.terms);
      z_.set(expansion_.value());
      const TrackPoint& point =
          track.points.emplace_back(track.ends_with_whole_step ? TrackPoint() : describe());

      const Jacobians step = jacobians_at(result_.shape, track, index);
      pixel = step.by_d * pixel + step.by_dc * dc;
      if (index == 0 && pixel.norm() < seed) pixel = WideMatrix::diagonal(seed, seed);
      points_left_ -= std::min<std::uint64_t>(points_left_, 1);
      if (escapes) {
        end = Orbit::End::escape;
      } else if (!(WideReal(2 * request_.view_radius) * pixel.least() < magnitude(point.gap)) ||
                 WideReal(1024 * result_.scale) < pixel.norm()) {
        end = Orbit::End::period;
      } else if (settling.has_settled(point, step.by_d, index + 1)) {
        end = Orbit::End::interior;
      } else if (index + 1 >= request_.limit || points_left_ == 0) {
        end = Orbit::End::limit;
      }
    }
    track.end = *end;
    last_pixel_ = pixel.least();
    return track;
  }

  /// How far apart neighboring pixels were at the end of the last track.
  [[nodiscard]] const WideReal& last_pixel() const { return last_pixel_; }

 private:
  TrackPoint describe() {
    TrackPoint point;
    point.x = z_.re.wide();
    point.y = z_.im.wide();
    for (std::size_t i = 0; i < critical_.points.size(); ++i) {
      gap_.set_difference(z_, critical_.points[i]);
      if (i > 0 && !(magnitude(gap_.wide()) < magnitude(point.gap))) continue;
      point.gap = gap_.wide();
      point.nearest = i;
    }
    return point;
  }

  const OrbitRequest& request_;
  const Tracks& result_;
  Expansion& expansion_;
  const CriticalPoints& critical_;
  std::uint64_t points_left_;
  BigComplex z_;
  BigComplex gap_;
  WideReal last_pixel_;
};

void add_follower(const Map& newton, const BigComplex& start, const BigComplex& c, Tracks& result) {
  Expansion expansion(newton, c, false);
  TrackPoint unfolded;
  if (!expansion.move_to(start, unfolded)) {
    throw Error(Error::Kind::bad_input,
                "two critical points meet at this center; move it a little, or give --z0");
  }
  std::deque<WideComplex> terms;
  expansion.append_terms(false, terms);
  result.follower_shape = expansion.shape();
  result.follower_terms.assign(terms.begin(), terms.end());
}

WideReal sign_if(bool folded, const WideReal& value) {
  return WideReal(folded && value.mantissa() < 0 ? -1 : 1);
}

}  // namespace

Jacobians jacobians_at(const StepShape& shape, const Track& track, std::uint64_t index) {
  const TrackPoint& point = track.points[index];
  const std::size_t first = index * shape.terms;
  Jacobians result{WideMatrix::of(track.terms[first + 1]), {}};
  if (shape.numerator.size() > 1)
    result.by_dc = WideMatrix::of(track.terms[first + static_cast<std::size_t>(shape.numerator[0])]);
  if (const Folds& folds = shape.folds; folds.any()) {
    const WideReal y_sign = sign_if(folds.abs_y, point.y);
    result.by_d =
        WideMatrix::diagonal(sign_if(folds.abs_re, point.power_re), sign_if(folds.abs_im, point.power_im)) *
        result.by_d * WideMatrix::diagonal(sign_if(folds.abs_x, point.x), folds.negate_y ? -y_sign : y_sign);
  }
  return result;
}

std::uint64_t bytes_per_point(const StepShape& shape) {
  constexpr std::uint64_t kTables = 120;
  return sizeof(TrackPoint) + shape.terms * sizeof(WideComplex) + kTables;
}

Tracks compute_tracks(const Dynamics& dynamics, const OrbitRequest& request) {
  const BigComplex c(dynamics.c.re, dynamics.c.im, request.bits);
  Expansion expansion(dynamics.map, c, dynamics.julia);
  Tracks result;
  result.shape = expansion.shape();
  result.degree = dynamics.map.degree();
  std::deque<WideComplex> plain_terms;
  expansion.append_terms(true, plain_terms);
  result.plain_terms.assign(plain_terms.begin(), plain_terms.end());
  measure(result, request.escape_radius);

  CriticalPoints critical = find_critical_points(dynamics.map, c, [&] { request.on_progress(0); });
  // With no critical point any place serves to start a track again.
  if (critical.points.empty()) critical.points.emplace_back(request.bits).set(result.scale);
  const DecimalPoint given = dynamics.start.value_or(DecimalPoint{"0", "0"});
  BigComplex start(given.re, given.im, request.bits);
  if (!dynamics.start) start.set(critical.points[dynamics.critical_point]);
  result.start = start.wide().narrow();
  if (!dynamics.start && dynamics.critical_point >= critical.fixed)
    add_follower(critical.follower, start, c, result);
  result.critical_point = critical.points.front().wide().narrow();
  if (request.limit == 0) return result;

  Tracer tracer(request, result, expansion, critical);
  std::optional<Track> lead_in;
  WideReal seed;
  if (dynamics.start) {
    const WideReal apart = dynamics.julia ? request.spacing : WideReal();
    lead_in =
        tracer.trace(start, WideMatrix::diagonal(apart, apart), raised(apart, dynamics.precision_factor()));
    // Pixels of a Julia set reach a critical point as far apart as they are at the lead-in's end, or its
    // start.
    const bool starts_near =
        magnitude(lead_in->points.front().gap) < WideReal(2 * request.view_radius) * apart;
    const WideReal arriving = starts_near ? apart : std::clamp(tracer.last_pixel(), apart, WideReal(1));
    if (dynamics.julia) seed = raised(arriving, dynamics.precision_factor());
  }
  for (const BigComplex& point : critical.points) result.tracks.push_back(tracer.trace(point, {}, seed));
  result.first = lead_in ? result.tracks.size() : dynamics.critical_point;
  if (lead_in) result.tracks.push_back(std::move(*lead_in));
  return result;
}

}  // namespace hadal
