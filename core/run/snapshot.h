#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/association/decision.h"
#include "core/filter/belief.h"
#include "core/scans/front_end.h"

namespace slamscope {

struct MatchView;

/// One sighting of a frame, ready to draw, in world coordinates from the pose after the frame.
struct SightingView {
  Sighting sighting;
  Decision decision;
  Point origin = Point::Zero();  ///< the sensor
  /// Where the reading points: (x, y, 0), a tag's (x, y, φ), a wall's (r, α, 0). The missing half of a lone
  /// bearing or range is taken from the matched landmark, or else guessed.
  Vector3 target = Vector3::Zero();
  std::optional<Segment> extent;  ///< walls
  LandmarkKind kind = LandmarkKind::point;
  double match_gate = 0;  ///< χ², of its stream
  double new_gate = 0;
  std::shared_ptr<const MatchView> match = nullptr;  ///< of a scan match
};

/// A sighting set against one landmark, at the prediction.
struct Pairing {
  int sighting = 0;
  int landmark = no_id;
  double distance = 0;  ///< squared Mahalanobis
};

struct AssociationTable {
  double match_gate = 0;           ///< χ², of the frame's first stream; infinite where there is no gate
  double new_gate = 0;             ///< χ²
  std::vector<Pairing> pairings;   ///< each sighting's nearest few landmarks, and the one that it took
  std::vector<Gaussian2> gates;    ///< S of each of those point landmarks, mapped into the world
  std::vector<double> gate_sizes;  ///< for each of those, the match gate of its stream [χ²]
};

struct NamedMatrix {
  std::string symbol;   ///< "F", "ν", …
  std::string meaning;  ///< a few words
  std::vector<Quantity> rows;
  std::vector<Quantity> columns;  ///< empty for a vector or a scalar
  Eigen::MatrixXd value;
  Eigen::MatrixXd yours = {};  ///< what a user's own filter has instead; may be empty
  Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic> wrong = {};  ///< its entries that are; may be empty
};

enum class Phase { predict, associate, update, augment };

/// One step inside a frame: the prediction, the association, or the use of one sighting, fix or compass
/// reading.
///
/// Its matrices cover the states that the step reads (the pose and one landmark), by symbol:
///   predict  x, P, u, F, Q, x⁺, P⁺
///   update   x, P, z, ẑ, ν, H, R, S, K, NIS, x⁺, P⁺
///   augment  x, P, z, R, Gp, Gz, m, Pmm
struct Step {
  Phase phase = Phase::predict;
  int sighting = -1;  ///< index into Snapshot::sightings, or −1
  int landmark = no_id;
  std::string title;  ///< such as "Update with sighting 2 of landmark 14"
  std::string note;   ///< where this filter kind departs from the textbook equations; often empty
  std::vector<NamedMatrix> matrices;
  std::shared_ptr<const Belief> before;
  std::shared_ptr<const Belief> after;
  /// An update's expected and actual sighting, from the pose before it, laid out like SightingView::target.
  std::optional<Vector3> expected;
  std::optional<Vector3> actual;
  std::vector<Point> sigma_points;          ///< of the UKF: robot and landmark positions
  LandmarkKind kind = LandmarkKind::point;  ///< of what `expected` and `actual` are
  std::size_t record = 0;                   ///< of a user's trace

  [[nodiscard]] const NamedMatrix* find(std::string_view symbol) const {
    for (const NamedMatrix& matrix : matrices) {
      if (matrix.symbol == symbol) return &matrix;
    }
    return nullptr;
  }
};

/// The whole covariance, for the heat map.
struct CovarianceView {
  Eigen::MatrixXf matrix;
  std::vector<Quantity> states;
  std::vector<int> landmark_of_state;  ///< no_id for the pose and the calibration
};

/// What to capture beyond the belief and the sightings. Each costs time, so ask only for what is on screen.
struct SnapshotRequest {
  bool steps = false;  ///< and the association table
  bool covariance = false;
  int selected = no_id;  ///< a landmark to correlate the others with
  bool operator==(const SnapshotRequest&) const = default;
};

/// One frame in full. Immutable once published.
struct Snapshot {
  std::size_t frame = 0;
  Belief belief;                        ///< after the frame
  std::vector<SightingView> sightings;  ///< in the order of Run::decisions_at
  std::optional<ScanAnalysis> scan;
  std::vector<Step> steps;
  AssociationTable association;
  std::optional<CovarianceView> covariance;  ///< after the frame
  std::map<int, double> correlation;         ///< by landmark id: 0 to 1, with the selected landmark
};

}  // namespace slamscope
