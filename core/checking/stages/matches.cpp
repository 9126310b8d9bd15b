#include "core/checking/stages/matches.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/checking/stages/given_values.h"
#include "core/filter/small_algebra.h"

namespace slamscope::checking::stages {
namespace {

bool contains(const std::vector<const Reading*>& readings, const Reading* reading) {
  return std::ranges::count(readings, reading) > 0;
}

/// An update changes P by P Hᵀ S⁻¹ H P, and x by P Hᵀ S⁻¹ ν. So P⁻¹ times either is zero but in H's columns.
std::vector<int> rows_read(const Transition& transition, int block) {
  const Gaussian& before = transition.before;
  const int n = before.size();
  if (n > transition.after.size() || !before.is_finite()) return {};
  const Eigen::VectorXd scale = (before.P.diagonal().array().abs() + 1e-30).rsqrt();
  Eigen::MatrixXd correlation = scale.asDiagonal() * before.P * scale.asDiagonal();
  correlation.diagonal().array() += 1e-14;
  const Eigen::VectorXd mix = Eigen::VectorXd::LinSpaced(n, 1, 2).array().sin() * scale.array();
  Eigen::VectorXd change = (before.P - transition.after.P.topLeftCorner(n, n)) * mix;
  if (change.isZero(0)) change = transition.after.x.head(n) - before.x;
  const Eigen::VectorXd weights = correlation.ldlt().solve(scale.cwiseProduct(change)).cwiseAbs();
  constexpr double least_share = 1e-5;
  std::vector<int> rows;
  for (int row = 3; row < n; row += block) {
    if (weights.segment(row, block).maxCoeff() > least_share * weights.maxCoeff()) rows.push_back(row);
  }
  return rows;
}

void number_places(const Recording& recording, std::size_t record, Matches& matches) {
  int place = 0;
  for (Match& match : matches) {
    while (has_zero_rows(recording, record, place)) ++place;
    match.place = match.reading->given_place >= 0 ? match.reading->given_place : place++;
  }
}

}  // namespace

Match MatchFinder::with_row(std::size_t record, const Reading& reading, int row) const {
  return {.reading = &reading, .row = row, .is_fresh = !slots_.is_placed(row, record - 1)};
}

std::optional<Match> MatchFinder::by_id(std::size_t record, const Reading& reading) const {
  if (!recording_.maps()) {
    const TrueLandmark* const known = recording_.log().on_map(reading.sighting.id);
    return known != nullptr ? std::optional(Match{.reading = &reading, .known = known}) : std::nullopt;
  }
  const int row = slots_.row_of_id(reading.sighting.id);
  const bool is_there = row < recording_.layout().size_of(recording_.record(record - 1));
  return is_there && slots_.is_placed(row, record) ? std::optional(with_row(record, reading, row))
                                                   : std::nullopt;
}

double MatchFinder::distance(const Transition& transition, const Match& match) const {
  const Gaussian& state = transition.before;
  const LogData& log = recording_.log();
  const int block = recording_.layout().block;
  const auto expected = log.sensor->expect(
      state.pose(), match.known != nullptr ? match.known->value
                                           : recording_.layout().landmark(
                                                 (match.is_fresh ? transition.after : state).x, match.row));
  if (!expected) return std::numeric_limits<double>::max();
  const Measurement innovation = log.sensor->innovation(match.reading->measured, expected->value);
  Matrix3 S =
      expected->by_pose * state.P.topLeftCorner<3, 3>() * expected->by_pose.transpose() + innovation.noise;
  if (match.known == nullptr && !match.is_fresh) {
    Matrix3 cross = Matrix3::Zero();
    Matrix3 own = Matrix3::Zero();
    cross.leftCols(block) = state.P.block(0, match.row, 3, block);
    own.topLeftCorner(block, block) = state.P.block(match.row, match.row, block, block);
    const Matrix3 mixed = expected->by_pose * cross * expected->by_landmark.transpose();
    S += mixed + mixed.transpose() + expected->by_landmark * own * expected->by_landmark.transpose();
  }
  const Whitening whitening(S, log.reading_size);
  const double square = whitening.positive() ? whitening.squared_distance(innovation.value)
                                             : 1e4 * innovation.value.squaredNorm();
  return std::isfinite(square) ? square : std::numeric_limits<double>::max();
}

std::vector<MatchFinder::Ranked> MatchFinder::nearest(const Transition& transition,
                                                      std::size_t per_reading) const {
  std::vector<Ranked> all;
  for (const Reading& reading : recording_.readings(transition.record)) {
    std::vector<Ranked> ranked;
    const auto add = [&](const Match& match) { ranked.push_back({match, distance(transition, match)}); };
    for (int row = 3; row < transition.before.size(); row += recording_.layout().block) {
      if (slots_.is_placed(row, transition.record)) add(with_row(transition.record, reading, row));
    }
    for (std::size_t i = 0; !recording_.maps() && i < recording_.log().log().landmarks.size(); ++i)
      add({.reading = &reading, .known = &recording_.log().log().landmarks[i]});
    const auto end = ranked.begin() + static_cast<std::ptrdiff_t>(std::min(per_reading, ranked.size()));
    std::ranges::partial_sort(ranked, end, {}, &Ranked::distance);
    all.insert(all.end(), ranked.begin(), end);
  }
  return all;
}

Matches MatchFinder::likely_pairs(std::size_t record) const {
  const std::span<const Reading> readings = recording_.readings(record);
  const auto has_id = [](const Reading& reading) { return reading.sighting.id >= 0; };
  Matches pairs;
  if (slots_.goes_by_ids() && std::ranges::all_of(readings, has_id)) {
    for (const Reading& reading : readings) {
      if (const std::optional<Match> match = by_id(record, reading)) pairs.push_back(*match);
    }
  } else {
    for (const Ranked& ranked : nearest(recording_.transition(record), 1)) pairs.push_back(ranked.match);
  }
  std::erase_if(pairs,
                [&](const Match& m) { return has_zero_rows(recording_, record, m.reading->given_place); });
  return pairs;
}

Matches MatchFinder::by_labels(std::size_t record, const std::vector<const Reading*>& used) const {
  const std::optional<int> offset = recording_.timeline().id_offset;
  const std::span<const Reading> readings = recording_.readings(record);
  Matches matches;
  for (const auto& [label, place] : labels_in(recording_, record)) {
    const int id = static_cast<int>(label) + offset.value_or(0);
    const Reading* found = nullptr;
    for (const Reading& reading : readings) {
      const bool is_taken = contains(used, found) || std::ranges::count(matches, found, &Match::reading) > 0;
      if ((reading.sighting.id < 0 ? reading.given_place == place : reading.sighting.id == id) &&
          (found == nullptr || is_taken))
        found = &reading;
    }
    if (found == nullptr) continue;
    Reading named = *found;
    named.sighting.id = id;
    if (std::optional<Match> match = by_id(record, named)) {
      match->reading = found;
      match->place = place;
      matches.push_back(*match);
    }
  }
  return matches;
}

/// Each landmark takes its nearest reading. They come in the order of the readings.
Matches MatchFinder::for_rows(const Transition& transition, const std::vector<int>& rows,
                              const std::vector<const Reading*>& used) const {
  std::vector<Ranked> pairs;
  for (const int row : rows) {
    for (const Reading& reading : recording_.readings(transition.record)) {
      if (!slots_.is_placed(row, transition.record)) continue;
      if (slots_.goes_by_ids() && reading.sighting.id >= 0 && reading.sighting.id != slots_.id_of(row))
        continue;
      const Match match = with_row(transition.record, reading, row);
      pairs.push_back({match, distance(transition, match) + (contains(used, &reading) ? 1e3 : 0)});
    }
  }
  std::ranges::sort(pairs, {}, &Ranked::distance);
  Matches matches;
  for (const Ranked& pair : pairs) {
    if (std::ranges::none_of(matches, [&](const Match& m) {
          return m.row == pair.match.row || m.reading == pair.match.reading;
        }))
      matches.push_back(pair.match);
  }
  std::ranges::sort(matches, {}, &Match::reading);
  return matches;
}

MatchGuess MatchFinder::guess(std::size_t record, const std::vector<const Reading*>& used,
                              int updates_left) const {
  const bool has_labels = recording_.record(record).find(traces::Field::landmarks).has_value();
  if (has_labels && recording_.timeline().id_offset) return {by_labels(record, used), true};
  const bool has_own_readings = recording_.has_own_readings(record);
  const auto labels = labels_in(recording_, record);
  Matches pairs = likely_pairs(record);
  const bool has_one_way = slots_.goes_by_ids() && (has_own_readings || pairs.size() == 1);
  if (recording_.maps() && !has_one_way) {
    const Transition transition = recording_.transition(record);
    std::vector<int> rows;
    rows.reserve(labels.size());
    for (const auto& label : labels) rows.push_back(slots_.row_of_label(label.first));
    const auto is_there = [&](int row) { return row >= 0 && row < transition.before.size(); };
    const bool is_labelled = !rows.empty() && std::ranges::all_of(rows, is_there);
    if (!is_labelled) rows = rows_read(transition, recording_.layout().block);
    Matches matches = for_rows(transition, rows, used);
    for (const Match& pair : pairs) {
      if (pair.is_fresh && std::ranges::count(matches, pair.row, &Match::row) == 0) {
        matches.push_back(pair);
        rows.push_back(pair.row);
      }
    }
    if (!rows.empty() && matches.size() == rows.size()) {
      number_places(recording_, record, matches);
      return {matches, slots_.goes_by_ids() || (is_labelled && has_own_readings)};
    }
  }
  if (!has_own_readings) {
    std::erase_if(pairs, [&](const Match& match) { return contains(used, match.reading); });
    const bool is_one_of_several =
        updates_left > 1 || recording_.record(record - 1).call() == traces::Call::updated;
    const std::size_t count = !labels.empty() ? labels.size() : is_one_of_several ? 1 : pairs.size();
    // A filter that leaves some out keeps the nearest.
    while (count > 0 && pairs.size() > std::max<std::size_t>(count, updates_left))
      pairs.erase(
          std::ranges::max_element(pairs, {}, [](const Match& m) { return m.reading->measured.value[0]; }));
    pairs.resize(std::min(count, pairs.size()));
  }
  number_places(recording_, record, pairs);
  return {pairs, has_one_way};
}

std::vector<MatchGuess> MatchFinder::first_guesses() const {
  std::vector<MatchGuess> guesses(recording_.size());
  std::vector<const Reading*> used;
  int updates_left = 0;
  for (std::size_t record = 1; record < recording_.size(); ++record) {
    const TraceStep& step = recording_.step(record);
    if (record == std::max<std::size_t>(step.first_record, 1)) {
      used.clear();
      updates_left = 0;
      for (std::size_t i = record; i < std::min(step.end_record, recording_.size()); ++i)
        updates_left += recording_.record(i).call() == traces::Call::updated ? 1 : 0;
    }
    if (recording_.record(record).call() == traces::Call::updated) {
      guesses[record] = guess(record, used, updates_left--);
      for (const Match& match : guesses[record].matches) used.push_back(match.reading);
    } else {
      for (const Birth& birth : slots_.births_in(record)) {
        if (!is_vague(recording_.transition(record).after, birth.row, recording_.layout().block))
          used.push_back(birth.reading);
      }
    }
  }
  return guesses;
}

std::vector<Matches> MatchFinder::alternatives(const Transition& transition, const Matches& guess) const {
  std::vector<Matches> found;
  const auto offer = [&](Matches matches) {
    number_places(recording_, transition.record, matches);
    if (!matches.empty() && matches != guess && std::ranges::count(found, matches) == 0)
      found.push_back(std::move(matches));
  };
  const Matches pairs = likely_pairs(transition.record);
  for (const Match& pair : pairs) offer({pair});
  const auto offer_nested = [&](Matches kept, const auto& remoteness) {
    while (!kept.empty()) {
      offer(kept);
      kept.erase(std::ranges::max_element(kept, {}, remoteness));
    }
  };
  offer_nested(pairs, [](const Match& m) { return m.reading->measured.value[0]; });
  offer_nested(pairs, [](const Match& m) { return std::abs(m.reading->measured.value[1]); });
  for (const Matches& all : {pairs, guess}) {
    offer_nested(all, [&](const Match& m) { return distance(transition, m); });
    for (std::size_t i = 0; i < all.size(); ++i) {
      Matches fewer = all;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
      offer(std::move(fewer));
    }
  }
  // A filter's own association may pair them otherwise.
  for (const Ranked& other : nearest(transition, 2)) {
    offer({other.match});
    for (std::size_t i = 0; guess.size() > 1 && i < guess.size(); ++i) {
      const bool has_landmark = guess[i].row == other.match.row && guess[i].known == other.match.known;
      if (!has_landmark && guess[i].reading != other.match.reading) continue;
      Matches changed = guess;
      changed[i] = other.match;
      offer(std::move(changed));
    }
  }
  return found;
}

}  // namespace slamscope::checking::stages
