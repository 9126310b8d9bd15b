#pragma once

#include <QString>
#include <functional>
#include <vector>

#include "core/run/snapshot.h"

class QMenu;

namespace slamscope {

enum class MatrixSyntax { numpy, matlab, latex };

/// An assignment to paste, such as `nu = np.array([0.1, -0.02])`. NumPy and MATLAB keep every bit.
[[nodiscard]] QString matrix_text(const NamedMatrix& matrix, MatrixSyntax syntax);

/// Adds an entry for each syntax, which puts what `matrices` then returns on the clipboard.
void add_copy_actions(QMenu& menu, const QString& verb,
                      const std::function<std::vector<NamedMatrix>()>& matrices);

/// "x [m]", or the bare name where there is no unit.
[[nodiscard]] QString quantity_label(const Quantity& quantity);

}  // namespace slamscope
