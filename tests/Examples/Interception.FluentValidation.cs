// prints: booking.Guest: Name the guest.
using FluentValidation;
using Interception;
using Interception.FluentValidation;

try
{
    Proxy.Create<Hotel>(new BookingValidator()).Book(new("", 2));
}
catch (ArgumentRejectedException rejection)
{
    Console.WriteLine(rejection.Message);
}

// block: docs/fluent-validation.md 1
