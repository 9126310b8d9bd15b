#include "core/sim/world.h"

#include <cmath>
#include <random>
#include <set>
#include <string>

#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/sim/random.h"

namespace slamscope::sim {
namespace {

constexpr std::size_t most_landmarks = 10000;
constexpr double furthest_coordinate = 1e9;

/// The 53-bit doubles of MT19937, as MATLAB and NumPy draw them, so that published maps come out the same.
std::vector<TrueLandmark> random_landmarks(int count, double size, int seed) {
  std::mt19937 engine(seed);
  const auto coordinate = [&] {
    const auto high = static_cast<double>(engine() >> 5U);
    const auto low = static_cast<double>(engine() >> 6U);
    return (2 * (high * 0x1p26 + low) * 0x1p-53 - 1) * (size / 2);
  };
  std::vector<TrueLandmark> landmarks;
  for (int id = 1; id <= count; ++id) {
    const double x = coordinate();
    landmarks.push_back(landmark_at(id, {x, coordinate()}));
  }
  return landmarks;
}

std::vector<TrueLandmark> grid_landmarks(int count, double size) {
  std::vector<TrueLandmark> landmarks;
  if (count == 0) return landmarks;
  const int columns = static_cast<int>(std::ceil(std::sqrt(count)));
  const int rows = (count + columns - 1) / columns;
  for (int i = 0; i < count; ++i) {
    const int row = i / columns;
    const Point cell((i % columns + 0.5) / columns, (row + 0.5) / rows);
    landmarks.push_back(landmark_at(i + 1, size * (cell - Point(0.5, 0.5))));
  }
  return landmarks;
}

std::vector<TrueLandmark> ring_landmarks(int count, double size) {
  std::vector<TrueLandmark> landmarks;
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * pi * i / count;
    landmarks.push_back(landmark_at(i + 1, size / 2 * direction(angle)));
    landmarks.back().value.z() = wrap(angle + pi);  // tags face the centre
  }
  return landmarks;
}

std::vector<TrueLandmark> placed_landmarks(const Parameters& parameters) {
  std::vector<TrueLandmark> landmarks;
  std::set<int> ids;
  for (const auto& row : parse_rows(key::sim::landmarks, parameters[key::sim::landmarks], 3, 5)) {
    const auto refuse = [&](const std::string& cause) {
      return InputError("sim.landmarks, entry " + std::to_string(landmarks.size() + 1) + ": " + cause);
    };
    if (row[0] < 0 || row[0] > 1e9 || row[0] != std::floor(row[0])) {
      throw refuse("the id is " + format_number(row[0]) + "; expected a whole number from 0 to 1000000000");
    }
    const int id = static_cast<int>(row[0]);
    if (!ids.insert(id).second) throw refuse("the id " + std::to_string(id) + " is used twice");
    if (std::hypot(row[1], row[2]) > furthest_coordinate) throw refuse("it lies over 1e9 m from the origin");
    TrueLandmark landmark = landmark_at(id, {row[1], row[2]});
    if (row.size() > 3) landmark.value.z() = wrap(row[3]);
    if (row.size() > 4) landmark.diameter = row[4];
    if (landmark.diameter <= 0 || landmark.diameter > 100)
      throw refuse("expected a diameter from 0 to 100 m");
    landmarks.push_back(landmark);
  }
  return landmarks;
}

std::vector<TrueLandmark> file_landmarks(const Log& map) {
  if (map.landmarks.empty() || map.sighting_kind == SightingKind::wall) {
    throw InputError("sim.map: " + in_quotes(map.name) +
                     " holds no landmarks; expected the columns id, landmark_x and landmark_y");
  }
  std::vector<TrueLandmark> landmarks;
  for (const TrueLandmark& given : map.landmarks) {
    const int id = given.id >= 0 ? given.id : static_cast<int>(landmarks.size()) + 1;
    TrueLandmark& landmark = landmarks.emplace_back(landmark_at(id, given.value.head<2>()));
    if (map.sighting_kind == SightingKind::tag) landmark.value.z() = given.value.z();
    if (given.diameter > 0) landmark.diameter = given.diameter;
  }
  return landmarks;
}

std::vector<TrueLandmark> point_landmarks(const Parameters& parameters, const Log* map) {
  if (map != nullptr) return file_landmarks(*map);
  if (parameters[key::sim::world] == WorldLayout::placed) return placed_landmarks(parameters);
  const int count = parameters[key::sim::landmark_count];
  const double size = parameters[key::sim::world_size];
  if (parameters[key::sim::world] == WorldLayout::grid) return grid_landmarks(count, size);
  if (parameters[key::sim::world] == WorldLayout::ring) return ring_landmarks(count, size);
  return random_landmarks(count, size, parameters[key::sim::map_seed]);
}

std::vector<Segment> listed_walls(const Parameters& parameters) {
  std::vector<Segment> walls;
  int entry = 0;
  for (const auto& row : parse_rows(key::sim::walls, parameters[key::sim::walls], 4, 2000)) {
    const std::string where = "sim.walls, entry " + std::to_string(++entry);
    if (row.size() % 2 != 0) throw InputError(where + ": its last corner has an x but no y");
    for (std::size_t i = 2; i < row.size(); i += 2) {
      const Segment wall{{row[i - 2], row[i - 1]}, {row[i], row[i + 1]}};
      if (wall.from.norm() > furthest_coordinate || wall.to.norm() > furthest_coordinate) {
        throw InputError(where + ": a corner lies over 1e9 m from the origin");
      }
      if ((wall.to - wall.from).norm() > 1e-9) walls.push_back(wall);
    }
  }
  return walls;
}

std::vector<Segment> wall_segments(const Parameters& parameters, const Log* map) {
  std::vector<Segment> walls;
  if (map != nullptr) {
    for (const TrueLandmark& landmark : map->landmarks) {
      if (landmark.extent) walls.push_back(*landmark.extent);
    }
    if (walls.empty())
      throw InputError("sim.map: " + in_quotes(map->name) + " holds no walls; list them instead (sim.walls)");
    return walls;
  }
  if (!parameters[key::sim::walls].empty()) return listed_walls(parameters);
  // A wall sensor in a world without walls gets a room around that world.
  const double half = parameters[key::sim::world_size] / 2;
  Point corner(-half, -half);
  for (int side = 0; side < 4; ++side) {
    walls.push_back({corner, perpendicular(corner)});
    corner = walls.back().to;
  }
  return walls;
}

}  // namespace

TrueLandmark landmark_at(int id, const Point& position) {
  Random random(0, Stream::landmark, id);
  const double orientation = random.uniform(-pi, pi);
  return {
      .id = id, .value = {position.x(), position.y(), orientation}, .diameter = random.uniform(0.25, 0.75)};
}

bool uses_scanner(const Parameters& parameters) {
  return table::sees_walls(parameters) ||
         (parameters[key::sim::scans] && table::sighted(parameters) != SightingKind::tag);
}

Point position_of(const TrueLandmark& landmark) {
  if (landmark.extent) return (landmark.extent->from + landmark.extent->to) / 2;
  return landmark.value.head<2>();
}

std::vector<TrueLandmark> describe_world(const Parameters& parameters, const Log* map) {
  std::vector<TrueLandmark> landmarks;
  if (table::sees_walls(parameters)) {
    for (const Segment& wall : wall_segments(parameters, map)) {
      const Line line = Line::through(wall);
      const int id = static_cast<int>(landmarks.size()) + 1;
      landmarks.push_back({.id = id, .value = {line.r, line.alpha, 0}, .extent = wall});
    }
  } else {
    landmarks = point_landmarks(parameters, map);
  }
  if (landmarks.size() > most_landmarks) {
    throw InputError("the simulated world has " + std::to_string(landmarks.size()) +
                     " landmarks; the limit is " + std::to_string(most_landmarks));
  }
  return landmarks;
}

std::vector<TrueLandmark> make_world(const Parameters& parameters, const Log* map) {
  std::vector<TrueLandmark> landmarks = describe_world(parameters, map);
  const bool tags = table::sighted(parameters) == SightingKind::tag;
  const bool trunks = uses_scanner(parameters);
  for (TrueLandmark& landmark : landmarks) {
    if (!tags) landmark.value.z() = 0;
    if (!trunks) landmark.diameter = 0;
  }
  return landmarks;
}

}  // namespace slamscope::sim
