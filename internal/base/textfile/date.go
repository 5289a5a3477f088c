package textfile

import (
	"fmt"
	"strings"
	"time"
)

// ParseDate reads a day, which starts at midnight UTC, or what [ParseTime] reads.
func ParseDate(text string) (time.Time, error) {
	date, ok := ParseTime(text)
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		date, ok = day, true
	}
	// Policies get dates in nanoseconds, which reach no further.
	if !ok || date.Year() < 1700 || date.Year() > 2200 {
		return time.Time{}, fmt.Errorf("%q is no date such as 2026-03-01 or 2026-03-01T09:30:00Z", text)
	}
	return date.UTC(), nil
}

// ParseTime reads a time with its zone: in RFC 3339, or as Python, PostgreSQL, Ruby and BigQuery print it.
func ParseTime(text string) (moment time.Time, ok bool) {
	text = strings.ToUpper(strings.TrimSpace(text))
	for _, separator := range []string{"T", " "} {
		for _, zone := range []string{"Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC"} {
			if moment, err := time.Parse(time.DateOnly+separator+time.TimeOnly+zone, text); err == nil {
				return moment, true
			}
		}
	}
	return time.Time{}, false
}
