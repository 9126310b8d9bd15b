#include "core/parameters/model_table.h"
#include "core/parameters/rows.h"

namespace slamscope::table {
namespace {

/// A scan match names its own keyframe.
bool associates(const Parameters& p, const LogTraits& log) {
  return uses_sightings(p, log) && !matches_scans(p);
}

bool maps_sightings(const Parameters& p, const LogTraits& log) {
  return builds_map(p, log) && !matches_scans(p);
}

std::string why_not_method(std::string_view method, const Parameters& p, const LogTraits& log) {
  if (method == value_text(AssociationMethod::known) && associates(p, log) && !log.has_ids)
    return "this log's sightings have no ids";
  return {};
}

bool guesses_ids(const Parameters& p, const LogTraits& log) {
  return associates(p, log) && p[key::association::method] != AssociationMethod::known;
}

bool trusts_ids(const Parameters& p, const LogTraits& log) {
  return associates(p, log) && !guesses_ids(p, log);
}

bool is_robust(const Parameters& p, const LogTraits& log) {
  return trusts_ids(p, log) && p[key::association::robust];
}

bool gates_matches(const Parameters& p, const LogTraits& log) {
  return guesses_ids(p, log) || is_robust(p, log) ||
         (uses_sightings(p, log) && (p[key::association::gate_known] || matches_scans(p)));
}

bool has_prior_map(const Parameters& p, const LogTraits& log) {
  return associates(p, log) && !p[key::map::prior].empty();
}

}  // namespace

Rows association_rows() {
  Rows rows = per_stream(Rows{
      choice(key::association::method, "Method",
             "How sightings are matched to landmarks: by the log's ids, nearest pair first, by the best "
             "assignment, "
             "or by joint compatibility. A log without ids defaults to hungarian.",
             associates, why_not_method),
      flag(key::association::robust, "Resist outliers", false,
           "A sighting with a known id counts for less outside the match gate, and is discarded outside the "
           "new gate. A landmark is placed again when later sightings agree that its first was wrong.",
           trusts_ids),
      flag(
          key::association::gate_known, "Gate known ids", false,
          "Discard every sighting outside the match gate even though its id is known.",
          [](const Parameters& p, const LogTraits& log) { return trusts_ids(p, log) && !is_robust(p, log); }),
      number(key::association::match_gate, "Match gate", "probability", "0.99", {0, 1}, {0.5, 0.999999},
             Scale::log, "A sighting may match a landmark inside the χ² gate of this probability.",
             gates_matches),
      number(key::association::new_gate, "New gate", "probability", "0.99999", {0, 1}, {0.5, 0.999999999},
             Scale::log,
             "A sighting outside this gate for every landmark is new. Between the two gates it is discarded.",
             [](const Parameters& p, const LogTraits& log) {
               return (guesses_ids(p, log) && builds_map(p, log)) || is_robust(p, log);
             }),
      number(key::association::ambiguity_margin, "Ambiguity margin", "", "0", {0, 1e6}, {0, 10},
             Scale::linear,
             "A sighting is discarded as ambiguous unless its landmark beats every other by this much in "
             "squared Mahalanobis distance. A margin of 4 asks for odds of about 7 to 1; 0 asks for nothing.",
             guesses_ids),
      integer(key::association::search_limit, "Search limit", "2000", {1, 1e6}, {100, 20000},
              "The most pairings that JCBB tests in one frame; then it takes the best set so far.",
              [](const Parameters& p, const LogTraits& log) {
                return guesses_ids(p, log) && p[key::association::method] == AssociationMethod::jcbb;
              }),
      number(
          key::association::wall_gap, "Wall gap", "m", "0.5", {0, 1e9}, {0.05, 20}, Scale::log,
          "A line does not match a wall whose seen extent ends further away than this, plus 3σ of the pose.",
          [](const Parameters& p, const LogTraits& log) {
            return guesses_ids(p, log) && sighted(p) == SightingKind::wall;
          }),
      flag(key::association::recheck_walls, "Recheck lines", true,
           "Discard a matched line that lies outside the new gate once the frame's earlier lines have been "
           "applied.",
           [](const Parameters& p, const LogTraits& log) {
             return guesses_ids(p, log) && sighted(p) == SightingKind::wall;
           }),
      integer(key::map::confirm, "Confirm after", "1", {1, 1000}, {1, 20},
              "A landmark is tentative until it has been seen this many times.", maps_sightings),
      number(key::map::patience, "Drop after", "s", "2", {0, 1e9}, {0.1, 100}, Scale::log,
             "A tentative landmark that goes unseen for this long is dropped.",
             [](const Parameters& p, const LogTraits& log) {
               return maps_sightings(p, log) && p[key::map::confirm] > 1;
             }),
      number(key::map::merge_within, "Merge within", "m", "0", {0, 1e6}, {0, 0.5}, Scale::linear,
             "Two landmarks this close to each other become one, whatever the gates say. Walls must meet, "
             "and face the same way.",
             [](const Parameters& p, const LogTraits& log) {
               return builds_map(p, log) && guesses_ids(p, log);
             }),
      flag(key::map::use_prior, "Use the prior map", true,
           "Start from the prior map instead of an empty map.", has_prior_map),
      text(key::map::prior, "Prior map",
           "Landmarks known at the start, separated by semicolons: \"id x y σx σy\" for points, \"id x y φ "
           "σx σy "
           "σφ\" for tags, \"id r α σr σα\" for walls, which may add their ends \"x1 y1 x2 y2\". A σ may be "
           "0.",
           has_prior_map),
  });
  const Rows of_the_map = {
      text(key::map::swap_ids, "Swapped ids",
           "Corrects the log's map: each \"A B\", separated by semicolons, swaps the ids of two landmarks.",
           [](const Parameters& p, const LogTraits& log) {
             return log.has_map && !p[key::map::swap_ids].empty();
           }),
      integer(key::map::max_landmarks, "Landmark limit", "3000", {1, 10000}, {100, 10000},
              "A run stops when its map outgrows this, which a bad gate or sigma can cause.", builds_map),
  };
  rows.insert(rows.end(), of_the_map.begin(), of_the_map.end());
  return rows;
}

}  // namespace slamscope::table
