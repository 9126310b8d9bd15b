#pragma once

#include <QImage>
#include <QProcess>
#include <list>
#include <optional>

#include "core/platform/staged_file.h"

namespace slamscope {

/// Whether a path names a film: an .mp4 or .gif file, or numbered frames such as "frames/%04d.png".
[[nodiscard]] bool is_film_path(const QString& path);

/// As many as are wanted, but for a GIF at most 50: viewers play a faster one in slow motion.
[[nodiscard]] double playable_rate(const QString& path, double frames_per_second);

/// Writes pictures of one size as a film. MP4 and GIF go through ffmpeg, and replace an existing file only
/// when they are complete. Every failure is an InputError.
class FilmWriter {
 public:
  FilmWriter(const QString& path, const QSize& size, double frames_per_second);
  FilmWriter(const FilmWriter&) = delete;
  FilmWriter& operator=(const FilmWriter&) = delete;
  ~FilmWriter();

  /// False while the encoder is behind.
  [[nodiscard]] bool ready() const;
  void add(const QImage& image);
  /// Call it after the last picture, until it returns true. It does not wait.
  [[nodiscard]] bool finish();

 private:
  void run_encoder(const QStringList& arguments);
  [[noreturn]] void encoder_failed();
  [[nodiscard]] std::filesystem::path frame_path(int number) const;

  QString path_;
  int count_ = 0;
  bool needs_second_pass_ = false;
  std::optional<TemporaryFolder> scratch_;
  std::list<StagedFile> frames_;  ///< numbered ones, which take their places together at the end
  QProcess encoder_;
};

}  // namespace slamscope
