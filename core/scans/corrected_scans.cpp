#include "core/scans/corrected_scans.h"

#include <algorithm>

#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/scans/range_noise.h"

namespace slamscope {
namespace {

template <typename Test>
void drop_returns(Scan& scan, const Test& is_dropped) {
  for (std::size_t i = 0; scan.angles && i < std::min(scan.angles->size(), scan.ranges.size()); ++i) {
    if (is_dropped(scan.ranges[i], (*scan.angles)[i]))
      scan.ranges[i] = std::numeric_limits<float>::quiet_NaN();
  }
}

}  // namespace

CorrectedScans::CorrectedScans(const Parameters& parameters)
    : calibration_(parameters),
      view_{calibration_.corrected_range(parameters[key::sensor::max_range]), parameters[key::sensor::fov]} {}

Scan CorrectedScans::of(const Scan& logged) const {
  Scan scan = calibration_.changes_nothing() ? logged : calibration_.corrected(logged);
  drop_returns(scan,
               [&](double range, double angle) { return range > view_.max_range || !view_.covers(angle); });
  return scan;
}

double usual_range_noise(const Log& log, int stream, const CorrectedScans& corrected) {
  constexpr std::size_t enough_scans = 25;
  const features::View near{5, 2 * pi};  // further out, neighbouring beams differ by the shape of things
  std::vector<const Scan*> scans;
  for (const Frame& frame : log.frames) {
    if (frame.scan && frame.scan->stream == stream) scans.push_back(frame.scan.get());
  }
  std::vector<double> sigmas;
  for (std::size_t i = 0; i < scans.size(); i += scans.size() / enough_scans + 1)
    sigmas.push_back(features::estimate_range_noise(near.returns(corrected.of(*scans[i]))));
  return median(sigmas).value_or(0);
}

std::shared_ptr<const Log> with_masked_beams(std::shared_ptr<const Log> log, const Parameters& parameters,
                                             int stream) {
  const double min_range = parameters[key::sensor::min_range];
  const auto sectors = parse_rows(key::sensor::mask, parameters[key::sensor::mask], 2, 2);
  if (min_range == 0 && sectors.empty()) return log;
  const auto is_masked = [&](double range, double angle) {
    const auto to_the_left = [](double turn) { return turn - 2 * pi * std::floor(turn / (2 * pi)); };
    return range < min_range || std::ranges::any_of(sectors, [&](const std::vector<double>& sector) {
             return to_the_left(angle - sector[0]) <= to_the_left(sector[1] - sector[0]);
           });
  };
  auto masked = std::make_shared<Log>(*log);
  for (Frame& frame : masked->frames) {
    if (!frame.scan || frame.scan->stream != stream) continue;
    auto scan = std::make_shared<Scan>(*frame.scan);
    drop_returns(*scan, is_masked);
    frame.scan = std::move(scan);
  }
  return masked;
}

}  // namespace slamscope
