# A namespace for pkgtest's pods, and the least that pkgtest needs to run them. See docs/kubernetes.md.
#
# Whoever has this role can run any pod that the namespace admits, and read its secrets that way. Keep nothing else in it.
apiVersion: v1
kind: Namespace
metadata:
  name: pkgtest
  labels:
    # With kubernetes.removeNetwork this must be "privileged".
    pod-security.kubernetes.io/enforce: restricted
---
# For pkgtest itself, when it runs in a pod or with a token. The sandboxes do not use it.
apiVersion: v1
kind: ServiceAccount
metadata: { name: pkgtest, namespace: pkgtest }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: pkgtest, namespace: pkgtest }
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [create, get, list, watch, delete]
  # A WebSocket begins with a GET, and newer clusters ask for "create" too.
  - apiGroups: [""]
    resources: [pods/exec]
    verbs: [get, create]
  - apiGroups: [""]
    resources: [resourcequotas]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: pkgtest, namespace: pkgtest }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: pkgtest }
subjects:
  - { kind: ServiceAccount, name: pkgtest, namespace: pkgtest }
---
# The last two are optional. With them pkgtest learns the cluster's size and architecture.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata: { name: pkgtest }
rules:
  - apiGroups: [""]
    resources: [nodes]
    verbs: [list]
  - apiGroups: [node.k8s.io]
    resources: [runtimeclasses]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata: { name: pkgtest }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: pkgtest }
subjects:
  - { kind: ServiceAccount, name: pkgtest, namespace: pkgtest }
