#include "widgets/map/map_probe.h"

#include <QStringList>
#include <algorithm>
#include <cmath>

#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

double distance_to(const Point& at, const Vector3& value, const std::optional<Segment>& extent,
                   LandmarkKind kind) {
  if (kind != LandmarkKind::wall && !extent) return (value.head<2>() - at).norm();
  if (!extent) return std::numeric_limits<double>::infinity();
  const Point along = extent->to - extent->from;
  const double share =
      std::clamp((at - extent->from).dot(along) / std::max(along.squaredNorm(), 1e-12), 0.0, 1.0);
  return (extent->from + share * along - at).norm();
}

/// A line for each number, such as "x = 1.234 ± 0.02 m", with 1σ.
QString describe_state(const Vector3& value, const Matrix3& covariance,
                       const std::vector<Quantity>& quantities) {
  QString text;
  for (int i = 0; i < static_cast<int>(quantities.size()); ++i) {
    const bool angle = quantities[i].unit == "rad";
    const double unit = angle ? degrees(1) : 1;
    const QString suffix = angle ? "°" : " m";
    text += "\n" + to_qt(quantities[i].name) + " = " + QString::number(value[i] * unit, 'f', angle ? 2 : 3) +
            suffix;
    if (covariance(i, i) > 0)
      text += ",  σ " + QString::number(std::sqrt(covariance(i, i)) * unit, 'g', 3) + suffix;
  }
  return text;
}

QString describe_landmark(const MapScene& scene, const LandmarkEstimate& landmark) {
  QString text = (landmark.kind == LandmarkKind::keyframe ? "Keyframe " : "Landmark ") +
                 to_qt(scene.belief().name_of(landmark.id));
  text += landmark.known ? ", from the given map" : QString(", seen %1×").arg(landmark.sightings);
  if (!landmark.confirmed) text += ", tentative";
  text +=
      describe_state(landmark.value, landmark.covariance, landmark_quantities(scene.run->kind_of(landmark)));
  const auto& correlation = scene.snapshot->correlation;
  if (const auto found = correlation.find(landmark.id);
      found != correlation.end() && landmark.id != scene.selected) {
    text += "\nCorrelation with landmark " + to_qt(scene.belief().name_of(scene.selected)) + ": " +
            QString::number(found->second, 'f', 3);
  }
  return text;
}

QString describe_decision(std::size_t index, const Decision& decision) {
  QString text =
      QString("Sighting %1: %2 (%3)")
          .arg(QString::number(index), to_qt(describe(decision.outcome)), to_qt(describe(decision.reason)));
  if (std::isfinite(decision.nis)) text += ", χ² " + QString::number(decision.nis, 'g', 3);
  if (decision.score != Score::unscored) text += ", " + to_qt(describe(decision.score));
  return text;
}

QString describe_frame(const MapScene& scene, std::size_t frame) {
  const FrameRecord& record = scene.run->frames[frame];
  return QString("Estimate at frame %1, %2 s").arg(frame).arg(scene.drawing->times[frame], 0, 'f', 2) +
         describe_state(record.pose, record.covariance, {{"x", "m"}, {"y", "m"}, {"θ", "rad"}}) +
         (frame == scene.frame() ? "" : "\nDouble-click to go there");
}

}  // namespace

const LandmarkEstimate* landmark_near(const MapScene& scene, const Point& at, double reach) {
  if (scene.empty()) return nullptr;
  const LandmarkEstimate* nearest = nullptr;
  for (const LandmarkEstimate& landmark : scene.belief().landmarks) {
    const double distance = distance_to(at, landmark.value, landmark.extent, scene.run->kind_of(landmark));
    if (distance > reach) continue;
    reach = distance;
    nearest = &landmark;
  }
  return nearest;
}

std::optional<std::size_t> frame_near(const MapScene& scene, const Point& at, double reach) {
  if (scene.empty()) return std::nullopt;
  const std::vector<Point>& path = scene.drawing->estimate;
  if ((path[scene.frame()] - at).norm() <= reach) return scene.frame();
  const auto nearest = std::min_element(path.begin(), path.end(), [&](const Point& a, const Point& b) {
    return (a - at).squaredNorm() < (b - at).squaredNorm();
  });
  if ((*nearest - at).norm() > reach) return std::nullopt;
  return nearest - path.begin();
}

QString describe_near(const MapScene& scene, const Layers& layers, const Point& at, double reach) {
  if (scene.empty()) return {};

  QStringList parts;
  if (const auto* landmark = landmark_near(scene, at, reach);
      landmark != nullptr && layers[Layer::landmarks]) {
    parts << describe_landmark(scene, *landmark);
  }
  for (std::size_t i = 0; scene.sensed && i < scene.sensed->sightings.size() && parts.size() < 6; ++i) {
    const SightingView& view = scene.sensed->sightings[i];
    if (distance_to(at, view.target, view.extent, view.kind) <= reach)
      parts << describe_decision(i, view.decision);
  }
  for (const TrueLandmark& truth : scene.drawing->true_landmarks) {
    if (!parts.isEmpty() || !layers[Layer::true_landmarks]) break;
    const LandmarkKind kind = scene.run->kind_of(truth);
    if (distance_to(at, truth.value, truth.extent, kind) > reach) continue;
    parts << "True landmark " + to_qt(scene.run->log().names.of(truth.id)) +
                 describe_state(truth.value, Matrix3::Zero(), landmark_quantities(kind));
  }
  if (const auto frame = frame_near(scene, at, reach); frame && parts.isEmpty() && layers[Layer::estimate]) {
    parts << describe_frame(scene, *frame);
  }
  return parts.join('\n');
}

}  // namespace slamscope
