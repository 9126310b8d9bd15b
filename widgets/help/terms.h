#pragma once

#include <QString>

class QObject;

namespace slamscope {

/// Rich text that explains each term of the manual's glossary that occurs in `text`; empty if none does.
[[nodiscard]] QString explain_terms(const QString& text);

/// For as long as `owner` lives, every label with no tooltip of its own explains its terms.
void explain_terms_in_tooltips(QObject* owner);

}  // namespace slamscope
