#include "core/parameters/model_table.h"
#include "core/parameters/rows.h"

namespace slamscope::table {
namespace {

bool finds_trees(const Parameters& p, const LogTraits& log) {
  return log.has_scans && uses_sightings(p, log) && sees_points(p);
}

bool finds_walls(const Parameters& p, const LogTraits& log) {
  return log.has_scans && uses_sightings(p, log) && sighted(p) == SightingKind::wall;
}

bool partitions_scans(const Parameters& p, const LogTraits& log) {
  return finds_walls(p, log) && p[key::walls::partition] == PartitionSource::auto_;
}

bool grows_lines(const Parameters& p, const LogTraits& log) {
  return partitions_scans(p, log) && p[key::walls::method] == WallMethod::grow;
}

bool cuts_scans(const Parameters& p, const LogTraits& log) {
  return partitions_scans(p, log) && !grows_lines(p, log);
}

bool prunes_before_fit(const Parameters& p, const LogTraits& log) {
  return finds_walls(p, log) && p[key::walls::prune_before];
}

bool prunes_after_fit(const Parameters& p, const LogTraits& log) {
  return finds_walls(p, log) && p[key::walls::prune_after];
}

std::string why_not_partition(std::string_view partition, const Parameters& p, const LogTraits& log) {
  if (partition == value_text(PartitionSource::given) && finds_walls(p, log) && !log.has_partitions) {
    return "this log's scans come without a partition";
  }
  return {};
}

}  // namespace

Rows feature_rows() {
  constexpr Range metres{0, 1e6};
  return per_stream(Rows{
      number(key::sensor::sweep, "Sweep time", "s", "0", {-10, 10}, {-0.3, 0.3}, Scale::linear,
             "How long a scan takes, from its time stamp on; negative if its last beam is taken first. "
             "Each scan is then corrected for the robot's motion in that time.",
             [](const Parameters&, const LogTraits& log) { return log.has_scans && !log.simulated; }),
      number(key::sensor::min_range, "Nearest return", "m", "0", metres, {0, 2}, Scale::linear,
             "Shorter ranges in a scan are ignored, as they hit the robot's own body.",
             [](const Parameters&, const LogTraits& log) { return log.has_scans; }),
      text(key::sensor::mask, "Masked angles",
           "Beams to ignore, such as those that hit the robot: \"from to\", counter-clockwise in the log's "
           "own "
           "angles, separated by semicolons, as in \"170deg -170deg\".",
           [](const Parameters&, const LogTraits& log) { return log.has_scans; }),
      number(
          key::sensor::keyframe_distance, "Keyframe every", "m", "1", {0.05, 20}, {0.3, 5}, Scale::log,
          "A scan becomes a keyframe if no keyframe within about this distance faces the same way.",
          [](const Parameters& p, const LogTraits& log) { return builds_map(p, log) && matches_scans(p); }),

      number(key::trees::max_range, "Furthest trunk", "m", "75", metres, {5, 80}, Scale::linear,
             "Returns from further away are ignored.", finds_trees),
      number(key::trees::jump, "Range jump", "m", "1.5", metres, {0.1, 5}, Scale::log,
             "Neighbouring beams whose ranges differ by more belong to different clusters.", finds_trees),
      integer(key::trees::min_beams, "Fewest beams", "1", {1, 1000}, {1, 10},
              "A cluster with fewer beams is dropped.", finds_trees),
      number(key::trees::max_diameter, "Widest trunk", "m", "1", metres, {0.1, 3}, Scale::linear,
             "A wider cluster is dropped.", finds_trees),
      number(key::trees::clearance, "Clearance", "m", "3", metres, {0, 10}, Scale::linear,
             "A cluster this close to another is dropped, as the two are easily confused.", finds_trees),
      number(key::trees::sigma, "σ surface", "m", "0.03", {1e-4, 1e6}, {0.005, 0.5}, Scale::log,
             "How far a range strays from a round trunk, by noise and by bark.", finds_trees),
      number(key::trees::roughness, "Roughness", "m", "0.2", metres, {0.02, 2}, Scale::log,
             "A cluster deeper than half its width plus this is not one round trunk, and is dropped.",
             finds_trees),
      flag(key::trees::drop_hidden, "Drop hidden", true,
           "Drop a cluster that a nearer one, or the limit of the view, may have cut short.", finds_trees),
      flag(key::trees::pillars, "Pillars", false,
           "For rooms: a trunk must also be round and stand free, and may span the two ends of a 360° scan.",
           finds_trees),
      number(key::trees::min_diameter, "Thinnest pillar", "m", "0", metres, {0, 1}, Scale::linear,
             "A thinner trunk is dropped.",
             [](const Parameters& p, const LogTraits& log) {
               return finds_trees(p, log) && p[key::trees::pillars];
             }),

      choice(key::walls::partition, "Partition",
             "Whether the scan is cut into walls here, or as the log says.", finds_walls, why_not_partition),
      choice(key::walls::method, "Method",
             "How walls are found: by split-and-merge, by the Hough transform, or, in a furnished room, by "
             "growing lines past what hides them.",
             partitions_scans),
      sigma(key::walls::sigma, "σ beam", "m", "0", {1e-3, 0.5},
            "The range noise that all thresholds follow; 0 estimates it from each scan.", finds_walls),
      sigma(key::walls::sigma_growth, "σ growth", "1/m", "0", {1e-5, 0.05},
            "A range r has a further noise of this times r², as in a scanner that triangulates.",
            grows_lines),
      sigma(key::walls::roughness, "Roughness", "m", "0.015", {1e-3, 0.2},
            "How far a wall strays from a straight line. No number of points averages this away.",
            grows_lines),
      number(key::walls::bridge, "Longest hidden stretch", "m", "1.5", metres, {0.1, 5}, Scale::log,
             "A line goes on behind something nearer for at most this far.", grows_lines),
      number(key::walls::gap, "Gap", "σ", "6", {0, 1e6}, {2, 30}, Scale::log,
             "A segment ends where neighbouring points are this much further apart than a slanting wall "
             "explains.",
             cuts_scans),
      number(key::walls::split, "Corner", "σ", "5", {0.1, 1e6}, {2, 30}, Scale::log,
             "Two lines replace one where they fit better by this much: the root of the drop in χ².",
             cuts_scans),
      number(key::walls::hough_band, "Hough band", "σ", "3", {0.1, 1e6}, {1, 10}, Scale::log,
             "A line takes the points within this distance.",
             [](const Parameters& p, const LogTraits& log) {
               return partitions_scans(p, log) && p[key::walls::method] == WallMethod::hough;
             }),
      flag(key::walls::merge, "Merge", true, "Join neighbouring pieces that one line fits as well as two.",
           cuts_scans),
      flag(key::walls::prune_before, "Prune before the fit", true, "Drop segments with too few points.",
           finds_walls),
      integer(key::walls::min_points, "Fewest points", "10", {3, 10000}, {3, 60},
              "A segment with fewer points is dropped.", prunes_before_fit),
      flag(key::walls::prune_after, "Prune after the fit", true,
           "Drop lines that are short, rough or uncertain.", finds_walls),
      number(key::walls::min_length, "Shortest line", "m", "0.2", metres, {0, 3}, Scale::linear,
             "A shorter line is dropped.", prunes_after_fit),
      number(key::walls::max_residual, "Roughest line", "σ", "2", {0, 1e6}, {1, 10}, Scale::log,
             "A line whose points scatter more than this is dropped.",
             [](const Parameters& p, const LogTraits& log) {
               return prunes_after_fit(p, log) && !grows_lines(p, log);
             }),
      number(key::walls::doubt, "Doubtful corner", "σ", "4", {0, 1e6}, {1, 10}, Scale::log,
             "A line shorter than 15σ is dropped if two lines would fit better by this much.",
             [](const Parameters& p, const LogTraits& log) {
               return prunes_after_fit(p, log) && cuts_scans(p, log);
             }),
      number(key::walls::max_sigma_angle, "Vaguest angle", "rad", "8deg", {0, 100},
             {radians(0.2), radians(45)}, Scale::log,
             "A line whose angle has a larger standard deviation is dropped.", prunes_after_fit),
  });
}

}  // namespace slamscope::table
