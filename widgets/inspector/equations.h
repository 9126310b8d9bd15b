#pragma once

#include <QString>
#include <vector>

#include "core/run/snapshot.h"

namespace slamscope {

/// Sets a formula as rich text: letters in italics, "^T" or "^{−1}" raised, "_p" or "_{mm}" lowered.
[[nodiscard]] QString typeset(const QString& formula);

struct Equation {
  const NamedMatrix* matrix = nullptr;
  QString text;  ///< rich text
};

/// Every matrix of a step with the equation that gives it, in the order that one reads them.
[[nodiscard]] std::vector<Equation> equations_of(const Step& step);

}  // namespace slamscope
