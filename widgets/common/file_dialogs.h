#pragma once

#include <QStringList>

class QWidget;

namespace slamscope {

/// Empty if cancelled. Each of `kinds` reads like "PNG picture (*.png)"; a name typed without an ending gets
/// that of the chosen kind before the dialog asks about overwriting, which it need not where a file is only
/// added to.
[[nodiscard]] QString ask_where_to_save(QWidget* parent, const QString& title, const QString& suggestion,
                                        const QStringList& kinds, bool overwrites = true);

}  // namespace slamscope
