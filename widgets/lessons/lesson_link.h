#pragma once

#include <QString>
#include <optional>
#include <vector>

#include "core/io/scenarios/scenario.h"

namespace slamscope {

/// All that a lesson's link can do.
struct LessonLink {
  std::optional<Scenario> scenario;  ///< a built-in one, or blank_scenario()
  Assignments changes;
  std::optional<std::size_t> frame;
  Assignments view = {};  ///< as in a scenario file: "show", "hide", "area" and so on
  std::vector<std::string> sliders = {};
  bool plays = false;
};

/// Every parameter at its default.
[[nodiscard]] Scenario blank_scenario();

/// Reads the actions of docs/teach.md, joined by "&". Throws an InputError for anything else, and for a
/// parameter that names a file.
[[nodiscard]] LessonLink parse_lesson_link(const QString& target);
[[nodiscard]] QString format_lesson_link(const LessonLink& link);

/// What following the link will do, for its tooltip.
[[nodiscard]] QString describe(const LessonLink& link);

/// The whole scene after `link`, if `earlier` was the whole scene before it. The scenario, its parameters,
/// the frame, the layers and the camera carry over. The path ahead is hidden until a link shows it.
[[nodiscard]] LessonLink scene_after(const LessonLink& earlier, LessonLink link);

}  // namespace slamscope
