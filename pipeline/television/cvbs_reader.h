// Cuts a stream of composite samples from anywhere into fields. It may have any rate, level and
// offset, and begin anywhere. About three fields of it are held at a time.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "kernels/target.h"
#include "pipeline/base/error.h"
#include "pipeline/television/format.h"

namespace flyback::television {

enum class SampleFormat { kS16, kU8 };

struct CvbsOptions {
  std::optional<Standard> standard{};  // Empty to go by the sync.
  std::optional<double> rate_hz{};     // Empty for four times the subcarrier.
  SampleFormat format = SampleFormat::kS16;
};

// Fills some of the span, and returns how much. 0 is the end.
using ReadBytes = std::function<std::size_t(std::span<std::uint8_t>)>;

class CvbsReader {
 public:
  // Reads the first fields. Warns if they have no sync. Throws an Error if there is less than a
  // field, or if the lines come at a rate that no standard has; the message gives that rate.
  CvbsReader(ReadBytes read, const CvbsOptions& options, const Warn& warn,
             kernels::Target target = kernels::Target::best());
  ~CvbsReader();

  // To make the Television with.
  [[nodiscard]] const Format& format() const;
  [[nodiscard]] double rate_hz() const;

  // Fields are numbered from 0, which is the first whole even one. Both return false at the end.
  bool next(Field& field);
  bool skip();

 private:
  class Stream;
  std::unique_ptr<Stream> stream_;
};

}  // namespace flyback::television
