#pragma once

#include <QString>
#include <memory>
#include <optional>
#include <vector>

#include "core/io/scenarios/scenario.h"

class QTextDocument;

namespace slamscope {

/// All that a lesson's link can do, in this order.
struct LessonLink {
  std::optional<Scenario> scenario;  ///< a built-in one
  Assignments changes;
  std::optional<std::size_t> frame;
  std::string layers = {};  ///< to turn on
};

/// Reads "scenario:NAME", "set:PARAMETER=VALUE", "frame:N" and "show:LAYER", or several of them joined by
/// "&". Throws an InputError for anything else, and for a parameter that names a file.
[[nodiscard]] LessonLink parse_lesson_link(const QString& target);

/// What following the link will do, for its tooltip.
[[nodiscard]] QString describe(const LessonLink& link);

struct Lesson {
  QString title;
  QString markdown;
};

[[nodiscard]] std::vector<Lesson> builtin_lessons();

/// Throws an InputError if the file cannot be read, is not text, or is far too long for a lesson.
[[nodiscard]] Lesson read_lesson(const QString& path);

/// The lesson as a document that refers to nothing outside itself: HTML stays text, comments are left out and
/// a picture becomes its description.
[[nodiscard]] std::unique_ptr<QTextDocument> lesson_document(const Lesson& lesson);

}  // namespace slamscope
