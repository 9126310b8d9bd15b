#pragma once

#include <QString>

namespace slamscope {

class Session;

namespace test {

/// Checks one figure of a lesson, written as `**0.25 m**<!-- position_rmse -->`, against the session.
///
/// The comment names a summary key, or one of the figures of the current frame in lesson_claims.cpp. "over N"
/// averages a summary key over N Monte-Carlo trials. The value must round to the text, or be within "±P%".
void check_claim(const Session& session, const QString& text, const QString& comment);

}  // namespace test
}  // namespace slamscope
