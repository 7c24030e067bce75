namespace Shop

open System
open System.Runtime.CompilerServices
open System.Threading.Tasks
open Interception

type Deny() =
    interface IGuard with
        member _.CanActivateAsync _ = ValueTask<bool>(false)

type DenyAttribute() =
    inherit UseGuardAttribute<Deny>()

type LockedAttribute() =
    inherit CompositeAttribute()
    override _.Expand() = [ DenyAttribute() :> Attribute ]

type IVault =
    abstract Open: unit -> string

type OnMember() =
    [<Deny>]
    member _.Open() = "gold"

[<Deny>]
type OnClass() =
    member _.Open() = "gold"

type ByComposite() =
    [<Locked>]
    member _.Open() = "gold"

[<Interceptable>]
type ByRule() =
    member _.Open() = "gold"

type PassingAFunction() =
    [<Deny>]
    member _.Open() = List.map id [ "gold" ]

type Heir() =
    inherit OnMember()

type BehindInterface() =
    [<Deny>]
    member _.Inner() = "gold"

    interface IVault with
        member this.Open() = this.Inner()

[<Deny>]
type WholeBehindInterface() =
    member _.Inner() = "gold"

    interface IVault with
        member this.Open() = this.Inner()

type Logged() =
    [<Log>]
    member _.Open() = "gold"

[<Deny>]
type Kept() =
    [<MethodImpl(MethodImplOptions.NoInlining)>]
    member _.Open() = "gold"

    abstract Virtual: unit -> string
    default _.Virtual() = "gold"

[<Deny>]
type Large() =
    member _.Task() = task { return "gold" }
    member _.Async() = async { return "gold" }
    member _.Calls() = Guid.NewGuid().ToString().Trim().ToUpper().ToLower().Trim().ToUpper().ToLower().Trim()

type Calls =
    static member Open(vault: OnMember) = vault.Open()
    static member Open(vault: Kept) = vault.Open()
    static member Virtual(vault: Kept) = vault.Virtual()
    static member Task(vault: Large) = vault.Task()
    static member Async(vault: Large) = vault.Async()
    static member Calls(vault: Large) = vault.Calls()

// Each of these holds another vault, as a decorator does, so a call through the interface counts only if it is on itself.
[<Interceptable>]
type Vault(inner: IVault) =
    member _.Inner = inner

    interface IVault with
        member _.Open() = "gold"

type WithWrittenGuard() =
    member this.Run() = (this :> IVault).Open()

    interface IVault with
        [<Deny>]
        member _.Open() = "gold"

type InTask() =
    inherit Vault(Vault(Unchecked.defaultof<_>))

    member this.Run() =
        task {
            do! Task.Yield()
            return (this :> IVault).Open()
        }

type InAsync() =
    inherit Vault(Vault(Unchecked.defaultof<_>))

    member this.Run() =
        async {
            do! Async.Sleep 1
            return (this :> IVault).Open()
        }

type InSequence() =
    inherit Vault(Vault(Unchecked.defaultof<_>))
    member this.Run() = seq { yield (this :> IVault).Open() }

type InClosure<'T>() =
    inherit Vault(Vault(Unchecked.defaultof<_>))
    member this.Run(items: 'T list) = items |> List.map (fun item -> item, (this :> IVault).Open())

type InInnerFunction() =
    inherit Vault(Vault(Unchecked.defaultof<_>))

    member this.Run(count) =
        let rec repeat left = if left = 0 then (this :> IVault).Open() else repeat (left - 1) + "!"
        repeat count

type OnAnother() =
    inherit Vault(Vault(Unchecked.defaultof<_>))
    member this.Run() = async { return this.Inner.Open() }

module Nested =
    type InModule() =
        inherit Vault(Vault(Unchecked.defaultof<_>))
        member this.Run() = Func<string>(fun () -> (this :> IVault).Open())
